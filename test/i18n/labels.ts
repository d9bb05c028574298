/** Labels as they stand on a form, in each language. They differ in gender and number on purpose. */
const WORDS = {
  en: 'Name|Tags|Quantity|Start|End|Password|Terms|Photo|Postcode|Order lines|Address|Options',
  zh: '姓名|标签|数量|开始日期|结束日期|密码|条款|照片|邮政编码|订单明细|地址|选项',
  'zh-TW': '姓名|標籤|數量|開始日期|結束日期|密碼|條款|相片|郵遞區號|訂單明細|地址|選項',
  de: 'Name|Schlagwörter|Menge|Beginn|Ende|Passwort|AGB|Foto|Postleitzahl|Positionen|Adresse|Optionen',
  fr: 'Nom|Étiquettes|Quantité|Début|Fin|Mot de passe|Conditions|Photo|Code postal|Articles|Adresse|Options',
  es: 'Nombre|Etiquetas|Cantidad|Inicio|Final|Contraseña|Condiciones|Foto|Código postal|Artículos|Dirección|Opciones',
  pt: 'Nome|Etiquetas|Quantidade|Início|Fim|Senha|Termos|Foto|CEP|Itens|Endereço|Opções',
  it: 'Nome|Etichette|Quantità|Inizio|Fine|Password|Termini|Foto|CAP|Articoli|Indirizzo|Opzioni',
  ja: '氏名|タグ|数量|開始日|終了日|パスワード|利用規約|写真|郵便番号|注文明細|住所|オプション',
  ko: '이름|태그|수량|시작일|종료일|비밀번호|약관|사진|우편번호|주문 내역|주소|옵션',
  ru: 'Имя|Метки|Количество|Начало|Конец|Пароль|Условия|Фотография|Индекс|Товары|Адрес|Настройки',
  ar: 'الاسم|الوسوم|الكمية|البداية|النهاية|كلمة المرور|الشروط|الصورة|الرمز البريدي|البنود|العنوان|الخيارات',
}

/** The label that is `english` in English, in every language. */
export function label(english: string): Record<string, string> {
  const at = WORDS.en.split('|').indexOf(english)
  return Object.fromEntries(
    Object.entries(WORDS).map(([tag, words]) => [tag, words.split('|')[at] as string]),
  )
}
